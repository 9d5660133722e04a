"""What the tests share: throwaway servers, databases on them, and a private ODBC configuration."""
