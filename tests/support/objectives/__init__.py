"""Oracles for several objectives, fairness, path quantifiers and strategies.

They work on models of their own, with Spot's automata, HiGHS and Storm.
"""
