using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>A message, and how likely a model holds it to be spam.</summary>
internal sealed class MailStatistics(FilterRun mail, double probability) : HeapObject
{
    public const string Expected = "mail statistics";

    public FilterRun Mail => mail;

    public double Probability => probability;

    public override string Description => "mstats";

    public override void Measure(HeapMeter meter) => meter.Add(32, mail);
}
