# Written by respike fit. The fit's error is 0.3% of the range.
# Warning: Eq. 1 and 2 miss the readings by 5.5% of the range, so the law is piecewise
format: 1
law: piecewise
alpha_p: 0.03676238
alpha_m: 0.03667523
beta_p: 0.1422532
beta_m: 0.1279329
G_min: 3.150075uS
G_max: 32.88663uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.02794286]
- [0.05436632, 0.307086]
- [0.1971305, 0.9165449]
- [0.401915, 1.209403]
- [0.5964605, 1.200142]
- [0.8040072, 0.7732561]
- [0.9367942, 0.2917995]
- [1.0, 0.05066347]
curve_m:
- [0.0, 0.0346191]
- [0.05786529, 0.2986124]
- [0.1933315, 0.885417]
- [0.4025193, 1.242845]
- [0.5961256, 1.200304]
- [0.8055194, 0.7826785]
- [0.9364055, 0.2668384]
- [1.0, 0.0588925]
noise: {read: 0.00299}
