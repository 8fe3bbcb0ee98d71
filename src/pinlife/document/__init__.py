"""What a result holds; imports nothing else of pinlife but the errors."""
