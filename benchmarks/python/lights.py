def after(light: str, tick: int) -> str:
    if light == "red":
        return "green"
    if light == "green":
        if tick % 3 == 0:
            return "amber"
        return light
    return "red"


now: str = "red"
stops: int = 0
for i in range(4000000):
    now = after(now, i)
    if now == "red":
        stops += 1
print(stops)
