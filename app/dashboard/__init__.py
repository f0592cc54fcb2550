"""The dashboard that `cohaul serve` opens."""
