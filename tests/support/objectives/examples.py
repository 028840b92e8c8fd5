"""Models that are small enough to solve by hand."""

# A ferry sets out, and with 1/4 runs aground (at=4, a deadlock). From the quay (at=1) it can wait,
# or sail to the island (at=2) or the reef (at=3) and back.
FERRY = """mdp
module ferry
  at : [0..4];
  [launch] at=0 -> 3/4 : (at'=1) + 1/4 : (at'=4);
  [wait]   at=1 -> true;
  [island] at=1 -> (at'=2);
  [reef]   at=1 -> (at'=3);
  [home]   at=2 | at=3 -> (at'=1);
endmodule
label "island" = at=2;
label "reef" = at=3;
rewards "fuel" [launch] true : 2; [island] true : 1; [reef] true : 3; endrewards
"""

# One bet: on red (x=1), on black (x=2), or on both with a chance to lose (x=3).
BET = """mdp
module player
  x : [0..3];
  [red]   x=0 -> (x'=1);
  [black] x=0 -> (x'=2);
  [both]  x=0 -> 0.6 : (x'=1) + 0.3 : (x'=2) + 0.1 : (x'=3);
  []      x>0 -> true;
endmodule
rewards "stake" [red] true : 4; [black] true : 2; endrewards
"""

# A worker finishes with 2/3 if it is ever scheduled. A clock always can tick, or else skip.
WORKER = """mdp
module worker
  w : [0..2];
  [work] w=0 -> 2/3 : (w'=1) + 1/3 : (w'=2);
endmodule
module timer
  t : [0..1];
  [tick] true -> (t'=1-t);
  [skip] true -> true;
endmodule
rewards "wait" w=0 : 1; endrewards
rewards "wage" [work] true : 5; endrewards
"""
