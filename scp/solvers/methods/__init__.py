"""The methods that a plan can list, one to a module. They are built from the packages below.

A method is a generator `work(context)`. It yields the work that it has done every millisecond or
so, and may be stopped at any such pause. The plan says when it runs, and how much work it gets.
"""
