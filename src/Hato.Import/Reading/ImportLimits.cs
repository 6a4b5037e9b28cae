namespace Hato.Import.Reading;

/// <summary>What an old config may hold. Past any of these it is refused, with the line.</summary>
internal static class ImportLimits
{
    /// <summary>A file and all that it includes.</summary>
    public const int Bytes = 1 << 20;

    /// <summary>Blocks, included files, quotes and Python expressions inside one another.</summary>
    public const int Depth = 50;

    public const int Sections = 1000;

    public const int SettingsInSection = 1000;

    /// <summary>Characters in a value, once its variables are filled in.</summary>
    public const int ValueLength = 1 << 16;

    /// <summary>Characters that are compared, copied or written, in all.</summary>
    public const long Steps = 20_000_000;
}
