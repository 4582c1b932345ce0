package main

// A row is a workload, forkconv's command for it, and what that is compared with.
// Commands run in an empty folder, with the workload's in $IN.
type row struct {
	name     string
	workload workload
	command  string
	rivals   []rival
	// target is the least ratio to the fastest rival.
	target float64
}

type rival struct {
	name string
	// needs is a program that must be on the PATH.
	needs   string
	command string
	role    role
}

// A role says what a rival's time is for.
type role uint8

const (
	// peer is to be beaten.
	peer role = iota
	// floor shows the file system's speed.
	floor
	// twice is the first rival run two times at once. It shows how much the
	// machine gains from its second core when nothing is shared.
	twice
)

const (
	extract   = `"$FORKCONV" extract -q "$IN"/* -j 2`
	forksOnly = extract + ` --no-resources --no-checksums --depth 0`
	// each gives a peer both cores, with a process for each file.
	each = `printf '%s\0' "$IN"/* | xargs -0 -P2 `
)

var (
	unar     = rival{name: "unar", needs: "unar", command: each + `-n1 sh -c 'unar -q -nr -k hidden -o "${0##*/}.out" "$0"'`}
	copyTree = rival{name: "cp -r", needs: "cp", command: `cp -r "$IN" copy`, role: floor}
)

func resourceDasm(flags string) rival {
	return rival{name: "resource_dasm", needs: "resource_dasm", command: each + `-n1 sh -c 'resource_dasm --data-fork --save-raw=yes ` + flags + ` "$0" "${0##*/}.out"'`}
}

func oneWorker(name string, w workload, command string) row {
	one := command + " -j 1"
	return row{"two workers: " + name, w, command, []rival{
		{name: "one worker", command: one},
		{name: "machine", command: one + " -o a & " + one + " -o b && wait $!", role: twice},
	}, 1.7}
}

var races = []row{
	{"start-up", smallInputs(1), forksOnly, []rival{copyTree}, 0},
	{"2,000 MacBinary files to forks", macBinaries, forksOnly, []rival{
		{name: "macsave", needs: "macsave", command: each + `-n1000 sh -c 'cat "$@" | macsave -f' sh`}, copyTree,
	}, 2},
	{"12 BinHex files to forks", binHexes, forksOnly, []rival{{name: "hexbin", needs: "hexbin", command: each + `-n6 hexbin -f`}, unar}, 5},
	{"30 resource files to resources", resourceFiles(6), extract + " --no-render --no-checksums", []rival{resourceDasm("--skip-decode")}, 10},
	{"15 resource files, rendered", resourceFiles(3), extract, []rival{resourceDasm("--skip-external-decoders")}, 5},
	{"HFS volume of 1,000 files to forks", hfsVolume, forksOnly, []rival{{name: "deark", needs: "deark", command: `deark -q -maxfiles 10000 "$IN"/*`}, copyTree}, 1.5},
	{"StuffIt and Compact Pro to forks", realArchives, forksOnly, []rival{unar}, 3},
	{"MacBinary with checksums", macBinaries, extract + " --no-resources --depth 0", []rival{{name: "without", command: forksOnly}}, 1 / 1.3},
	{"zip of MacBinary", macBinaries, extract + " -o out.zip", []rival{zipAfter}, 2},
	{"zip of resources", resourceFiles(3), extract + " -o out.zip", []rival{zipAfter}, 2},
	oneWorker("12 BinHex files", binHexes, forksOnly),
	oneWorker("one BinHex file", oneBinHex, forksOnly),
	oneWorker("one BinHex file, with checksums", oneBinHex, extract),
	oneWorker("StuffIt and Compact Pro", realArchives, forksOnly),
	oneWorker("one StuffIt archive", oneStuffIt, forksOnly),
	oneWorker("rendering 15 files", resourceFiles(3), extract),
	oneWorker("rendering one volume", resourceVolume, extract),
}

var zipAfter = rival{name: "tree, then zip -r", needs: "zip", command: extract + " && zip -qr out.zip extracted"}

const extractFolder = `extract -q "$IN" -j 2`

// The commands of loads are forkconv's arguments.
var loads = []row{
	{name: "10,000 inputs", workload: smallInputs(10_000), command: extractFolder},
	{name: "100,000 inputs", workload: smallInputs(100_000), command: extractFolder},
	{name: "5,000 files in one folder", workload: crowdedVolume(5_000, false), command: extractFolder},
	{name: "50,000 files in one folder", workload: crowdedVolume(50_000, false), command: extractFolder},
	{name: "50,000 files whose names all collide", workload: crowdedVolume(50_000, true), command: extractFolder},
	{name: "2 GB MacBinary file", workload: hugeFile("bin", macBinary, 2e9), command: extractFolder},
	{name: "2 GB BinHex file", workload: hugeFile("hqx", binHex, 1.5e9), command: extractFolder},
	{name: "4 GB HFS image", workload: hugeVolume, command: extractFolder},
}
