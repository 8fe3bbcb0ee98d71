"""Options, declared and checked once.

`declaration` says how an analysis declares an option; `shared` and `reading` declare those that
several take. `checks`, `groups` and `stress` turn what the user gave into checked values.
"""
