from typing import Any

import pytest

from bi import shop as shop_data
from support.databases import Database


@pytest.fixture(scope="module")
def shop_database(module_database: Database) -> Database:
    shop_data.fill(module_database, shop_data.ROWS)
    return module_database


@pytest.fixture(scope="module")
def shop(shop_database: Database) -> Any:
    """A connection to the shop."""
    return shop_database.connect(Mapping=shop_data.MAPPING)
