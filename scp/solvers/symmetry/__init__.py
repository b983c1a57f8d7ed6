"""The automorphism group of an instance, and the instance's quotients by subgroups.

An automorphism is a permutation of the columns that keeps their costs and maps rows to rows.
It therefore maps each cover to a cover of the same cost.
"""
