"""What the integration keeps for its bridges beyond their lights."""
