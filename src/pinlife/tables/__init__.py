"""Files as people save them, turned into checked columns with units. Private to pinlife."""
