import openpyxl
import pytest

from cohaul.scenarios import load_scenario

CLEAN = {
    "settings": "setting,value\nperiods,2\nspeed_kmh,50\n",
    "depot": "name,x,y\nDepot,0,0\n",
    "suppliers": "name,x,y\nFarm,1,1\n",
    "retailers": "name,x,y\nShop,2,2\n",
    "vehicles": "name,capacity_kg,fixed_cost\nVan,100,1\n",
    "products": "name,supplier,holding_cost\nEggs,Farm,1\n",
    "demand": "retailer,product,1,2\nShop,Eggs,1200.5,40\n",
}


@pytest.fixture
def read(tmp_path):
    def read(encoding="utf-8", shop="Shop", **tables):
        for name, text in (CLEAN | tables).items():
            if text is not None:
                (tmp_path / f"{name}.csv").write_bytes(text.replace("Shop", shop).encode(encoding))
        return load_scenario(tmp_path)

    return read


@pytest.fixture
def read_book(tmp_path):
    """As `read`, from a workbook that `change` may first format."""

    def read_book(change=lambda book: None, **tables):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, text in (CLEAN | tables).items():
            sheet = book.create_sheet(name)
            for line in text.splitlines():
                sheet.append([typed(cell) for cell in line.split(",")])
        change(book)
        book.save(tmp_path / "a.xlsx")
        return load_scenario(tmp_path / "a.xlsx")

    return read_book


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
