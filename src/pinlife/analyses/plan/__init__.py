"""Plans for a test (IEC TS 61586): its heat, its size, its levels and its sequence."""
