"""The algorithm of Guo, Dayarian, Li and Qian, by the sections of their paper.

| Section | Here |
| --- | --- |
| 4, the restricted masters | `master` |
| 4.1, labeling | `labeling`, called by `pricer` |
| 4.1.3, the risk resources and their calibration | `resources`, `calibration` |
| 4.1.4, dominance | `dominance` |
| 5, branch, cut and price | `method`, on the tree and the cuts of `search` |
| 6, EDARP | the `driver_risk` of `resources` |
"""
