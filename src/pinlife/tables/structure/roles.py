"""The usual headers of the columns that several analyses share."""

from pinlife.tables.structure.headers import Role, phrases

CONNECTOR = Role(
    "connector",
    phrases(
        "connectors, conn, sample, specimen, board, dut, device, assembly, test sample, "
        "test specimen, prüfling, pruefling, probe, muster, stecker, steckverbinder, connecteur, "
        "échantillon, conector, muestra, 样品, 试样, 连接器, "
        "样品编号, 样品号, 樣品, 樣品編號, 試樣, 連接器, 試料番号, "
        "試料, サンプル, コネクタ, 시료"
    ),
    fallbacks=phrases("unit, serial, sn, s/n, part, item, coupon"),
    identifies=True,
)
POSITION = Role(
    "position",
    phrases(
        "positions, pos, pin, pins, contact, contacts, contact position, pin position, terminal, "
        "cavity, circuit, kontakt, pol, broche, contacto, 位置, 针脚, 引脚, 触点, 端子, ピン, 핀, "
        "针号, 針腳, 引腳, 觸點, 接點, 接点, 端子番号, ピン番号"
    ),
    fallbacks=phrases("channel, ch, way, pole, point, test point"),
    identifies=True,
)
STAGE = Role(
    "stage",
    phrases(
        "step, phase, test stage, test step, test phase, readout, stufe, schritt, prüfschritt, "
        "étape, etapa, 阶段, 階段, 段階"
    ),
    fallbacks=phrases("condition, test condition, exposure, state"),
)
GROUP = Role("group", phrases("contact group, contact type, contact kind, pin type, gruppe"))

_QUANTITIES = (
    "value, values, reading, readings, measurement, measured value, resistance, res, r, rc, cr, "
    "llcr, contact resistance, low level contact resistance, insulation resistance, force, "
    "unmating force, mating force, withdrawal force, insertion force, retention force, "
    "voltage drop, wert, messwert, widerstand, kontaktwiderstand, valeur, résistance, valor, "
    "resistencia, 电阻, 接触电阻, 测量值, 抵抗, 接触抵抗, 測定値, 저항, 電阻, 接觸電阻, 測量值, "
    "电阻值, 電阻值, 抵抗値, contact res, übergangswiderstand, durchgangswiderstand"
)
_MEASURED = phrases(_QUANTITIES + ", change, delta, dr, drift, increase") | {
    form.format(quantity)
    for quantity in phrases(_QUANTITIES)
    for form in ("delta {}", "{} change", "change in {}", "{} increase", "measured {}", "{} value")
}
VALUE = Role(
    "value",
    _MEASURED | {f"{end} {name}" for name in _MEASURED for end in ("worst", "max")} | {"worst"},
)

TIME = Role(
    "time",
    phrases(
        "times, life, lives, lifetime, life time, age, duration, ttf, time to failure, "
        "failure time, time to event, test time, elapsed time, operating time, exposure time, "
        "hours, hrs, days, weeks, months, years, minutes, cycles, km, miles, distance, mileage, "
        "test hours, operating hours, hours to failure, days to failure, cycles to failure, "
        "mating cycles, zeit, lebensdauer, stunden, zyklen, temps, durée, tiempo, "
        "时间, 寿命, 時間, "
        "失效时间, 失效時間, 故障時間, 壽命, ausfallzeit"
    ),
    fallbacks=phrases("t, h"),
)
STRESSES = (
    Role(
        "temperature",
        phrases(
            "temp, test temperature, test temp, oven temperature, ambient temperature, celsius, "
            "kelvin, fahrenheit, degc, deg c, temp k, temperature k, temp deg c, t c, t k, "
            "temperature deg c, temperatur, température, temperatura, "
            "温度, 溫度"
        ),
    ),
    Role("humidity", phrases("rh, relative humidity, feuchte, humidité, humedad, 湿度")),
    Role("voltage", phrases("volts, test voltage, spannung, 电压")),
    Role("current", phrases("amps, test current, strom, 电流")),
    Role("temperature_range", phrases("temperature range, temp range, delta t, dt, swing")),
    Role("stress", phrases("stress level, load")),
)
