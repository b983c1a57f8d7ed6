"""The methods that a plan can list, one to a module. They are built from the packages below."""
