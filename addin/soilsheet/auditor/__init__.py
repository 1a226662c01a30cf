"""Recognise, recompute and diagnose density workbooks."""
