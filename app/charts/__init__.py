"""Plotly figures, written once for the dashboard, the report and notebooks."""
