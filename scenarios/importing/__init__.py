"""From exports of orders and lists of sites to a workbook that is ready to fill in."""
