using Hato.Mta.Configuration;

namespace Hato.Mta.Admission;

/// <summary>Counts what has happened lately, by key. A key is always asked about at the same rate.</summary>
internal interface IThrottles
{
    /// <summary>Counts one more, unless the rate has been reached.</summary>
    ValueTask<bool> TryCountAsync(string key, Rate rate);

    ValueTask<bool> IsReachedAsync(string key, Rate rate);
}
