// Starts the parts of the board, then follows the server.

import { startChart } from "./chart.js";
import { startDragging } from "./dragging.js";
import { startImporting } from "./importing.js";
import { startKeys } from "./keys.js";
import { startMoving } from "./moving.js";
import { startPanel } from "./panel.js";
import { startPicking } from "./picking.js";
import { follow } from "./server.js";
import { startToolbar } from "./toolbar.js";

// The banners come first, as they decide the chart's height, and the verdict after the chart that it points at.
startToolbar();
startPicking();
startPanel();
startChart();
startMoving();
startDragging();
startKeys();
startImporting();
follow();
