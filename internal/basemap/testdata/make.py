"""Makes the test maps with real SQLite. Run it in this folder. They all hold the tiles of sampleTile in tiles_test.go."""
import gzip
import os
import random
import sqlite3

KEY = "zoom_level integer, tile_column integer, tile_row integer"
ZXY = "zoom_level, tile_column, tile_row"
FLAT = f"CREATE TABLE tiles ({KEY}, tile_data blob);"
PUT_FLAT = [f"INSERT INTO tiles ({ZXY}, tile_data) VALUES (:z, :x, :row, :data)"]
PUT_MAP = [f"INSERT INTO map ({ZXY}, tile_id) VALUES (:z, :x, :row, :id)", "INSERT INTO images (tile_id, tile_data) VALUES (:id, :data)"]
LAYOUTS = {
    "flat": (FLAT + f"CREATE UNIQUE INDEX tile_index ON tiles ({ZXY});", PUT_FLAT),
    "unindexed-wal": ("PRAGMA journal_mode = WAL;" + FLAT, PUT_FLAT),
    "odd-indexes": (FLAT + f"""CREATE INDEX a ON tiles (zoom_level, tile_column, tile_row DESC);
        CREATE INDEX b ON tiles ({ZXY}) WHERE zoom_level > 3;""", PUT_FLAT),
    "constraints": ("""PRAGMA page_size = 65536; PRAGMA auto_vacuum = FULL;
        CREATE TABLE "Tiles" (id INTEGER PRIMARY KEY, note VARCHAR(8) UNIQUE, [tile_data] BLOB, -- a comment, with (
            `tile_row` INT, "Tile_Column" NUMERIC(9, 0), zoom_level TEXT, CONSTRAINT c UNIQUE (zoom_level, tile_row, tile_column));""", PUT_FLAT),
    "without-rowid": (f"CREATE TABLE tiles (tile_data blob, {KEY}, PRIMARY KEY ({ZXY})) WITHOUT ROWID;", PUT_FLAT),
    "map-images": (f"""CREATE TABLE map ({KEY}, tile_id text, grid_id text); CREATE TABLE images (tile_data blob, tile_id text);
        CREATE UNIQUE INDEX map_index ON map ({ZXY}); CREATE UNIQUE INDEX images_id ON images (tile_id);
        CREATE VIEW tiles AS SELECT map.zoom_level AS zoom_level, map.tile_column AS tile_column, map.tile_row AS tile_row,
            images.tile_data AS tile_data FROM map JOIN images ON images.tile_id = map.tile_id;""", PUT_MAP),
    "mixed-ids": (f"""CREATE TABLE map ({KEY}, tile_id text); CREATE TABLE images (tile_data blob, tile_id integer);
        CREATE VIEW tiles AS SELECT {ZXY}, i.tile_data FROM images i, map m WHERE (m.tile_id = i.tile_id);""",
                  [put.replace(":id", ":n") for put in PUT_MAP]),
    "shallow": (f"""CREATE TABLE tiles_shallow ({KEY}, tile_data_id integer, PRIMARY KEY ({ZXY})) WITHOUT ROWID;
        CREATE TABLE tiles_data (tile_data_id integer primary key, tile_data blob);
        CREATE VIEW tiles AS SELECT {ZXY}, tile_data FROM tiles_shallow JOIN tiles_data USING (tile_data_id);""",
                ["INSERT INTO tiles_shallow VALUES (:z, :x, :row, :n)", "INSERT INTO tiles_data VALUES (:n, :data)"]),
    "flipped": (f"""CREATE TABLE t (zoom_level, tile_column, y, tile_data);
        CREATE VIEW tiles AS SELECT zoom_level, tile_column, (1 << zoom_level) - 1 - y AS tile_row, tile_data FROM t;""",
                ["INSERT INTO t VALUES (:z, :x, (1 << :z) - 1 - :row, :data)"]),
    "utf16": ("PRAGMA encoding = 'UTF-16le';" + FLAT, PUT_FLAT),
}
REFUSED = {
    "endless": f"CREATE VIEW tiles ({ZXY}, tile_data) AS WITH RECURSIVE n(i) AS (SELECT 40 UNION ALL SELECT i + 1 FROM n) SELECT i, i, i, i FROM n;",
    "vector": FLAT + "INSERT INTO tiles VALUES (0, 0, 0, x'1f8b0800');",
    "empty": FLAT,
    "other": "CREATE TABLE people (name text);",
    "big-tile": "PRAGMA page_size = 65536;" + FLAT + "INSERT INTO tiles VALUES (0, 0, 0, zeroblob(3000000));",
}


def tiles():
    for z in range(1, 5):
        for x in range(1 << z):
            for y in range((1 << z) // 2):
                if (x + y) % 5 != 4:
                    data = (b"\xff\xd8\xff" if x % 2 else b"\x89PNG\r\n\x1a\n") + f"{z}/{x}/{y};".encode() * (1 + x * y * 3)
                    n = (z - 2) * 10 ** 12 + x * 100 + y
                    # Ids this long spill out of the index's pages.
                    yield dict(z=z, x=x, row=(1 << z) - 1 - y, data=data, n=n, id="0" * (y * 20) + str(n))


def make(name, schema, puts=()):
    db = sqlite3.connect("new")
    db.executescript("PRAGMA page_size = 512;" + schema)
    rows = list(tiles())
    random.Random(1).shuffle(rows)
    for put in puts:
        db.executemany(put, rows)
    if puts and name != "unindexed-wal":
        db.execute("CREATE TABLE metadata (name text PRIMARY KEY, value text)")
        db.executemany("INSERT INTO metadata VALUES (?, ?)", dict(
            format="pbf", minzoom="7", maxzoom="x", bounds="0,0,0,0", attribution='<a href="x">&copy; Us</a>').items())
    db.commit()
    db.close()
    with open("new", "rb") as plain, open(name + ".mbtiles.gz", "wb") as packed:
        packed.write(gzip.compress(plain.read(), mtime=0))
    os.remove("new")


for name, (schema, puts) in LAYOUTS.items():
    make(name, schema, puts)
for name, schema in REFUSED.items():
    make("refused-" + name, schema)
