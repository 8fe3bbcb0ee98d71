"""Parts of a document that several analyses fill."""
