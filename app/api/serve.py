"""`serve`: the dashboard."""

from cohaul.dashboard import server
from cohaul.scenarios.arguments import checked

serve = checked(server.serve)
