"""The labs as a static web site, on which Python runs in the browser."""
