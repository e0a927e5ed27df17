"""What search engines read: `robots.txt` and the sitemap."""
