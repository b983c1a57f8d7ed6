"""What a report says, in sentences and tables that have no markup yet."""
