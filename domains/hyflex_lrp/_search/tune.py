import os, types
T = types.SimpleNamespace(cold=0.03, soft=0.0, vt=0.3, dt=0.4, sp=5.0, region=200, least=100, hot0=1.0, hotlo=0.3, hothi=1.5,
    slack=0.35, dhot=0.5, xhot=0.5, trials=4, seq="s d x s w x s o x", fleet=0.5)
for item in os.environ.get("TUNE", "").split(","):
    if item:
        k, v = item.split("=")
        setattr(T, k, type(getattr(T, k))(v))
