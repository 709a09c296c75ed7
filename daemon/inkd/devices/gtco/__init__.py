"""GTCO CalComp USB tablets, which Linux has had no driver for since 5.11."""
