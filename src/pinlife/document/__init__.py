"""What a result holds, declared once for the analyses that write it and the reports that read it.

The types describe the JSON: arrays are lists, and an unlimited number is None. The schema is
generated from them, so these modules keep real annotations and import nothing heavy.
"""
