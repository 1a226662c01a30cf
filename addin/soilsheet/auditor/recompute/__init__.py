"""From a test to a judgement on each of its steps."""
