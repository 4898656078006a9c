"""What the report says, written once, and a small renderer for each format."""
