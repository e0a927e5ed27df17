"""The least that a seller will hear for a listing."""
