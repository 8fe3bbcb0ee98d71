"""Series and k-out-of-n."""
