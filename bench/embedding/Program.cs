using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Embedding.Benchmarks;
using Perfolizer.Horology;

var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(200))
    .WithWarmupCount(5)
    .WithIterationCount(7);
var config = ManualConfig.CreateEmpty().AddJob(job).AddDiagnoser(MemoryDiagnoser.Default).AddLogger(NullLogger.Instance)
    .WithArtifactsPath(Path.Join(AppContext.BaseDirectory, "artifacts"));

Console.WriteLine($"{"microseconds",-28}{"Hato",12}{"Jint",12}{"Lua-CSharp",12}   over the faster of the two");
var creation = Compare<Creation>();
Compare<Scripts>();
var (time, bytes) =
    (Microseconds(creation[0]), creation[0].GcStats.GetBytesAllocatedPerOperation(creation[0].BenchmarkCase));
Console.WriteLine($"a new sandboxed engine: {time:F1} µs, under 200: {Verdict(time < 200)}");
Console.WriteLine($"a new sandboxed engine: {bytes / 1000.0:F1} KB, under 100: {Verdict(bytes < 100_000)}");

BenchmarkReport[] Compare<T>()
{
    BenchmarkReport[] reports = [.. BenchmarkRunner.Run<T>(config).Reports];
    foreach (var row in reports.GroupBy(report => report.BenchmarkCase.Parameters.Items.SingleOrDefault()?.Value))
    {
        var times = row.ToDictionary(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name, Microseconds);
        var (hato, jint, lua) = (times["Hato"], times["Jint"], times["Lua"]);
        var ratio = hato / Math.Min(jint, lua);
        Console.WriteLine(
            $"{row.Key ?? "new engine",-28}{hato,12:F3}{jint,12:F3}{lua,12:F3}   {ratio:F2}: {Verdict(ratio < 1)}");
    }

    return reports;
}

static double Microseconds(BenchmarkReport report) => report.ResultStatistics?.Median / 1000
    ?? throw new InvalidOperationException($"{report.BenchmarkCase.DisplayInfo} failed");

static string Verdict(bool isMet) => isMet ? "met" : "MISSED";
