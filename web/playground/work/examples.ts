// The tunes of the Examples menu, from `corpus/`. The build bundles each file as text.

import firstSnow from "../../../corpus/arrangements/first-snow.abc";
import harbourRag from "../../../corpus/arrangements/harbour-rag.abc";
import nightPatrol from "../../../corpus/arrangements/night-patrol.abc";
import powerUp from "../../../corpus/effects/power-up.abc";
import lanternRoad from "../../../corpus/lantern-road.abc";
import skywardRun from "../../../corpus/skyward-run.abc";
import tinkersLamp from "../../../corpus/tinkers-hornpipe.abc";

export const FIRST_EXAMPLE = tinkersLamp;

export const EXAMPLES = [
  { title: "The Tinker's Lamp", about: "a hornpipe for fiddle, with a band from its chord symbols", text: tinkersLamp },
  { title: "Skyward Run", about: "a chip theme that defines its own sounds", text: skywardRun },
  { title: "Harbour Rag", about: "a piano rag on two staves", text: harbourRag },
  { title: "First Snow", about: "a slow piece for a small orchestra", text: firstSnow },
  { title: "Night Patrol", about: "a looping level theme for a rock band", text: nightPatrol },
  { title: "The Lantern Road", about: "a plain jig, as a tunebook has it", text: lanternRoad },
  { title: "Power-up", about: "a sound effect", text: powerUp },
];

export const NEW_TUNE = "X:1\nT:New Tune\nM:4/4\nL:1/8\nQ:1/4=120\nK:C\nCDEF G2 G2 |\n";
