using Embedding.Benchmarks;

const int Size = 1000;

Console.WriteLine($"{"microseconds",-28}{"Hato",12}{"Jint",12}{"Lua-CSharp",12}   over the faster of the two");
Compare("new engine", Creation.Of(isUsed: false));
var used = Creation.Of(isUsed: true);
var time = Compare("new engine, and a first use", used);
var engines = new Engines();
foreach (var name in "increment call_host recursion floats sieve closures records strings".Split(' '))
    Compare(name, engines.Calling(name, Size));

var before = GC.GetAllocatedBytesForCurrentThread();
used.Hato();
var kilobytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1000.0;
Console.WriteLine($"a new sandboxed engine: {time:F1} µs, under 200: {Verdict(time < 200)}");
Console.WriteLine($"a new sandboxed engine: {kilobytes:F1} KB, under 100: {Verdict(kilobytes < 100)}");

static double Compare(string name, Contest contest)
{
    var (hato, jint, lua) = contest.Run();
    var ratio = hato / Math.Min(jint, lua);
    Console.WriteLine($"{name,-28}{hato,12:F3}{jint,12:F3}{lua,12:F3}   {ratio:F2}: {Verdict(ratio < 1)}");
    return hato;
}

static string Verdict(bool isMet) => isMet ? "met" : "MISSED";
