using Hato.Mta.Admission;
using Hato.Mta.Configuration;

namespace Hato.Mta.Tests;

/// <summary>What throttles and the greylist forget, and when.</summary>
public class AdmissionTests
{
    private readonly Clock clock = new();

    [Fact]
    public async Task A_throttle_counts_over_any_stretch_of_its_period()
    {
        var (throttles, rate) = (new MemoryThrottles(clock), new Rate(2, TimeSpan.FromHours(1)));
        var answers = new List<bool>();

        foreach (var minutes in new[] { 0, 50, 9, 2, 1, 49 })
        {
            clock.Now += TimeSpan.FromMinutes(minutes);
            answers.Add(await throttles.TryCountAsync("key", rate));
        }

        Assert.Equal([true, true, false, true, false, true], answers);
    }

    [Theory]
    [InlineData("0 0.05 0.1", "wait wait in")]
    [InlineData("0 49", "wait wait")]
    [InlineData("0 1 800 800 900", "wait in in in wait")]
    public async Task The_greylist_wants_a_retry_within_two_days_and_mail_every_36(string hours, string expected)
    {
        using var scratch = new Scratch();
        using var file = new GreylistFile(scratch["greylist.db"], clock);
        var (greylisting, answers) = (new Greylisting(file, TimeSpan.FromMinutes(5), clock), new List<string>());

        foreach (var wait in hours.Split(' '))
        {
            clock.Now += TimeSpan.FromHours(double.Parse(wait));
            answers.Add(await greylisting.FindWaitAsync("192.0.2.0/24", "sam@far.test", "ann") is null ? "in" : "wait");
        }

        Assert.Equal(expected, string.Join(' ', answers));
    }

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch;

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
