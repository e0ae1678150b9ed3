"""What the models share: money, distributions and contract arithmetic."""
