# The effects that come as formulas. `palette` is the automatic one, `intensity` says what that
# sets, and `matrix` marks those that are made for one. The language is in docs/formulas.md.

Accordion:
  palette: Sunset
  intensity: The number of folds
  matrix: false
  formula: |
    # Folds stretch away from the middle, and squeeze together again.
    folds = (2 + 6 * intensity) * (0.5 + wave(t / 8))
    place = abs(x - 0.5) * folds
    palette(place / 4, 0.15 + 0.85 * wave(place + 0.25))

Bouncing ball:
  palette: Neon
  intensity: Its size
  matrix: false
  formula: |
    # A ball bounces lower and lower, and is thrown up again.
    age = t / 2 % 6
    flight = age % 1
    height = 4 * flight * (1 - flight) * (1 - floor(age) / 6.5)
    ball = 1.5 - abs(x - height) * (24 - 18 * intensity)
    palette(triangle(t / 24), ball)

City windows:
  palette: Starlight
  intensity: How many are lit
  matrix: false
  formula: |
    # Each window has its own lamp, and its own hours.
    window = floor(i / 5)
    awake = noise(window, t / 4 + random(window)) + intensity * 0.6 - 0.65
    lamp = clamp(awake * 8, 0.18, 0.65 + abs(awake))
    palette(random(window, 1), lamp if i % 5 < 4 else 0)

Clouds:
  palette: Ice
  intensity: The cover
  matrix: false
  formula: |
    # Banks of cloud cross a blue sky, with quicker wisps in front.
    bank = noise(x * 4 - t / 5)
    wisp = noise(x * 13 - t)
    palette(bank * 2 + wisp * 0.6 + intensity * 1.4 - 1.6, 0.85)

Curtain call:
  palette: Lava
  intensity: The number of pleats
  matrix: false
  formula: |
    # Pleated curtains part on a bright stage, and close.
    cloth = abs(x - 0.5) - wave(t / 10 - 0.25) * 0.45 + 0.04
    stage = clamp(-cloth * 14)
    pleat = wave(cloth * (4 + 8 * intensity))
    palette(0.3 + 0.7 * stage, 0.4 + 0.4 * pleat + stage)

Dappled shade:
  palette: Forest
  intensity: How much sun gets through
  matrix: false
  formula: |
    # Spots of sun fall through leaves that sway in the wind.
    sway = noise(t / 1.5) * 1.5
    gap = noise(x * 14 + sway, t / 4) + intensity * 0.6 - 0.3
    sun = gap * gap * 1.6
    palette(sun - 0.1, 0.25 + sun)

Distant storm:
  palette: Ice
  intensity: How often it lightens
  matrix: false
  formula: |
    # Now and then, lightning glows somewhere behind dark clouds.
    turn = floor(t / 1.5)
    age = t / 1.5 % 1
    strike = min(age * 10, 1 - age) * (random(turn, 1) < 0.25 + 0.7 * intensity)
    glow = strike * max(0, 1.3 - abs(x - random(turn)) * 3.5)
    cloud = noise(x * 9 + t / 3)
    palette(glow, 0.2 + 0.2 * cloud + glow * (0.4 + 0.5 * cloud))

Dominoes:
  palette: Pastel
  intensity: Their number
  matrix: false
  formula: |
    # Each tile in turn goes dark, and comes back in the next colour.
    count = floor(5 + 10 * intensity)
    tile = floor(min(x, 0.999) * count)
    turn = t / 4 - tile / count / 2
    palette((floor(turn) % 5 + tile * 2) % 5 / 4, triangle(turn) * 3)

Embers:
  palette: Fire
  intensity: The heat
  matrix: false
  formula: |
    # Coals glow up wherever a draught passes over them.
    coal = noise(i / 2, t / 4)
    draught = wave(x - t / 7)
    heat = coal * (0.3 + 0.5 * intensity + 0.4 * draught)
    palette(heat * heat, 0.05 + heat * 1.1)

Fireworks:
  palette: Festive
  intensity: The bursts' size
  matrix: false
  formula: |
    # A shell bursts, and its sparks slow down and fade.
    shell = floor(t / 2.5)
    left = 1 - t / 2.5 % 1
    radius = (1 - left * left * left) * (0.2 + 0.4 * intensity) + 0.01
    out = abs(x - 0.2 - 0.6 * random(shell)) / radius
    spark = noise(out * 7, shell) * 1.4 + out * 0.4
    palette(random(shell, 1) + out * 0.2 - 0.1, spark * left * clamp(6 - 6 * out))

Fountain:
  palette: Ocean
  intensity: The amount of water
  matrix: false
  formula: |
    # Water wells up in the middle, and gathers speed towards the ends.
    out = abs(x - 0.5) * 2
    jet = noise(sqrt(out + 0.05) * 11 - t * 2.5) + intensity * 0.6 - 0.3
    palette(jet + 0.3 - out * 0.7, jet * 1.3 + 0.2 - out * 0.4)

Helix:
  palette: Neon
  intensity: The strands' width
  matrix: false
  formula: |
    # Two strands wind round each other, and are brighter at the front.
    swing = wave(t / 6) * 0.8 + 0.1
    depth = wave(t / 6 + 0.25) * 0.5
    edge = 8 - 5 * intensity
    one = max(0, 1 - abs(x - swing) * edge) * (0.8 + depth)
    other = max(0, 1 - abs(x - (1 - swing)) * edge) * (1.3 - depth)
    palette(0.75 * one / (one + other), one + other)

Hourglass:
  palette: Candlelight
  intensity: The number of grains
  matrix: false
  formula: |
    # Sand trickles from one end to the other, and the glass is turned.
    run = t / 15 % 1
    height = x if t / 15 % 2 < 1 else 1 - x
    sand = max(run * 0.35 - height, height - 0.65 - run * 0.35) * 30
    grain = triangle(height * (2 + 5 * intensity) + t) * 3 - 2
    falling = grain * min(0.9, triangle(run) * 6)
    palette(1 - sand / 8, max(sand, falling))

Lanterns:
  palette: Sunset
  intensity: Their number
  matrix: false
  formula: |
    # Paper lanterns float by, each with its own colour and flame.
    place = x * (3 + 6 * intensity) - t / 4
    lantern = floor(place)
    flame = 0.75 + 0.25 * wave(t / 2 + random(lantern))
    palette(random(lantern, 1) * 0.9 - 0.1, (triangle(place) * 1.8 - 0.4) * flame)

Motorway:
  palette: Candy
  intensity: The traffic
  matrix: false
  formula: |
    # Headlights come one way, and tail lights go the other.
    quiet = 0.8 - 0.3 * intensity
    heads = max(0, noise(x * 14 + t * 2) - quiet)
    tails = max(0, noise(x * 14 - t * 1.5 + 99) - quiet)
    palette(heads / (heads + tails), (heads + tails) * 5)

Pendulums:
  palette: Rainbow
  intensity: Their number
  matrix: false
  formula: |
    # Each swings a little faster than the last, and once a minute they all agree.
    count = floor(8 + 16 * intensity)
    bob = floor(min(x, 0.999) * count)
    swing = wave(t / 60 % 1 * (12 + bob))
    palette(bob / count, 0.1 + 0.9 * swing)

Piano:
  palette: Light's colour
  intensity: The number of notes
  matrix: false
  formula: |
    # Keys are struck on the beat, and ring out.
    key = floor(i / 3)
    bar = t / 2 + key * 3 % 8 / 8
    chance = random(key, floor(bar))
    ring = 1 - bar % 1 if chance < 0.15 + 0.5 * intensity else 0
    palette(key % 7 / 6, 0.15 + 0.85 * ring)

Pool:
  palette: Ocean
  intensity: The fineness
  matrix: false
  formula: |
    # Threads of sunlight wander over the floor of a pool.
    water = noise(x * (3 + 6 * intensity), t / 1.5)
    thread = 1 - triangle(water * 1.5 + 0.25)
    shine = thread * thread * thread
    palette(0.3 + 0.7 * shine, 0.4 + 0.6 * shine)

Shore:
  palette: Ocean
  intensity: How far the waves reach
  matrix: false
  formula: |
    # Waves run up the sand with a line of foam, and draw back.
    reach = 0.3 + wave(t / 7) * (0.15 + 0.4 * intensity) + noise(t / 3) * 0.15
    depth = reach - x
    water = clamp(depth * 20 + 1)
    foam = clamp(1 - abs(depth) * 9)
    rgb(max(foam, 0.75 - water), max(foam, 0.55 - max(depth, 0) * 0.7), max(water * 0.9, 0.2))

Stage lights:
  palette: Rainbow
  intensity: The beams' width
  matrix: false
  formula: |
    # A red, a green and a blue beam roam, and mix where they meet.
    edge = 6 - 4 * intensity
    red = 1.3 - abs(x - wave(t / 7)) * edge
    green = 1.3 - abs(x - wave(t / 11 + 0.3)) * edge
    blue = 1.3 - abs(x - wave(t / 13 + 0.7)) * edge
    rgb(red, green, blue)

Code rain:
  palette: Forest
  intensity: The trails' length
  matrix: true
  formula: |
    # A bright head drops down each column, and leaves a trail.
    column = floor(x * 15.99)
    behind = (t / 3 + random(column) - y / 2) % 1
    trail = 1 - behind * (5 - 3.8 * intensity)
    palette(trail * 4 - 3, trail)

Contours:
  palette: Aurora
  intensity: The number of lines
  matrix: true
  formula: |
    # The height lines of a land that slowly passes below.
    height = noise(x * 2 + t / 9, y * 2 + t / 13)
    line = wave(height * (2 + 3 * intensity) - t / 4)
    palette(height * 1.4 - 0.2, 0.1 + 0.9 * line)

Equaliser:
  palette: Festive
  intensity: The loudness
  matrix: true
  formula: |
    # Eight bars dance to music that nobody hears.
    band = floor(x * 7.99)
    level = noise(band, t * 1.5 + band * 0.37) * 0.8 + intensity * 0.5
    bar = clamp((level + y - 1) * 10)
    palette(band / 7, max(bar, level * 0.4 * (1 - y)))

Hearth:
  palette: Fire
  intensity: The flames' height
  matrix: true
  formula: |
    # Tongues of flame rise from the bottom, and cool on their way.
    tongue = noise(x * 5, y * 2 + t * 1.8)
    heat = tongue * 0.8 + y * 0.7 + intensity * 0.5 - 0.55
    palette(heat - 0.15, max(heat * 1.8, 0.2))

Kaleidoscope:
  palette: Festive
  intensity: The fineness
  matrix: true
  formula: |
    # One drifting pattern is mirrored eight times.
    across = abs(x - 0.5)
    down = abs(y - 0.5)
    zoom = 1.5 + 2.5 * intensity
    glass = noise((across + down) * zoom - t / 3, abs(across - down) * zoom + t / 7)
    palette(triangle(glass + t / 30), triangle(glass * 2) * 2.5)

Orbits:
  palette: Sunset
  intensity: Their size
  matrix: true
  formula: |
    # Two glowing drops circle, and melt together when they meet.
    x1 = x - wave(t / 7)
    y1 = y - wave(t / 7 + 0.25) * 0.8
    x2 = x - wave(t / 11 + 0.5)
    y2 = y - wave(t / 5) * 0.8
    size = 0.03 + 0.08 * intensity
    glow = size / (x1 * x1 + y1 * y1 + 0.02) + size / (x2 * x2 + y2 * y2 + 0.02)
    palette(1.15 - glow * 0.5, glow)

Pinwheel:
  palette: Rainbow
  intensity: The twist
  matrix: true
  formula: |
    # Curved sails turn about the middle.
    across = x - 0.5
    down = y - 0.5
    out = abs(across) + abs(down)
    quarter = across / out / 4
    angle = 0.25 - quarter if down > 0 else 0.75 + quarter
    palette((angle + t / 20) % 1, wave(angle * 3 + out * 2 * intensity - t / 3) * 1.2)

Snowfall:
  palette: Ice
  intensity: The number of flakes
  matrix: true
  formula: |
    # Flakes sink through a dark blue night.
    column = floor(x * 15.99)
    fall = y * 4 - t / 2 + random(column)
    is_flake = random(column, floor(fall)) < 0.1 + 0.4 * intensity
    flake = triangle(fall) * 2 - 1 if is_flake else 0
    palette(flake * 2, max(flake * 1.2, 0.2))

Tartan:
  palette: Lava
  intensity: The number of checks
  matrix: true
  formula: |
    # Bands slide across and down, and are brightest where they cross.
    checks = 1 + 2.5 * intensity
    warp = clamp(wave(x * checks + t / 6) * 3 - 1)
    weft = clamp(wave(y * checks - t / 9) * 3 - 1)
    palette(warp * 0.7 + weft * 0.3, 0.5 + 0.25 * (warp + weft))

Tunnel:
  palette: Aurora
  intensity: The number of rings
  matrix: true
  formula: |
    # Rings come out of the dark, from a far end that wanders.
    across = x - 0.35 - 0.3 * wave(t / 11)
    down = y - 0.35 - 0.3 * wave(t / 17)
    out = sqrt(across * across + down * down)
    depth = (1 + 2 * intensity) / (out + 0.4) + t / 3
    palette(triangle(depth / 6), wave(depth) * min(out * 4, 1))
