"""Figures of Mesquida 2018 (HAL tel-02171792), and pictures of a user's own circuit."""
