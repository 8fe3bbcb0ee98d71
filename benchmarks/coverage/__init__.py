"""How often each bound holds, in simulated tests with a known truth."""
