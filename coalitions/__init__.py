"""What each coalition costs and how sure that is, and the rules that share a cost."""
