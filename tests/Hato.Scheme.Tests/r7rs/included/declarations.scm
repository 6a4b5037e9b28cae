(export from-outer)
(import (scheme base))
