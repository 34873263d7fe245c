"""Python's side of the bridge to Loligo. Tasks use the package ``teuthology``, and never this one."""
