"""Problems and solutions in forms other than the API's own."""
