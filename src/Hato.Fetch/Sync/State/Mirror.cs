using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.State;

/// <summary>
/// What one side of a folder held when it was last seen. It is read from the state only as far as is needed.
/// </summary>
internal sealed class Mirror(SyncState state, SyncFolder folder, Side side)
{
    // So many entries are compared by their checksums at a time.
    private const int RunLength = 256;

    private readonly string prefix = PairTable.PrefixOf(side);

    public SyncFolder Folder => folder;

    public FolderEnd End => folder[side];

    public int Count() => (int)Sum(0, long.MaxValue).Count;

    public List<long> Ids(long first = 0, long last = long.MaxValue) =>
        Checksums(first, last).ConvertAll(each => each.Id);

    /// <summary>How a listing of the whole folder differs. Only the runs of ids that have changed are read.</summary>
    public (List<Entry> Changed, List<long> Gone) Compare(List<Entry> listing)
    {
        var (changed, gone) = (new List<Entry>(), new List<long>());
        var entries = listing.ToArray();
        Array.Sort(Array.ConvertAll(entries, entry => entry.Id), entries);
        for (var (start, first) = (0, 0L); start == 0 || start < entries.Length; start += RunLength)
        {
            var run = new ArraySegment<Entry>(entries, start, Math.Min(RunLength, entries.Length - start));
            var last = start + RunLength < entries.Length ? run[^1].Id : long.MaxValue;
            if (Sum(first, last) != (run.Count, run.Sum(entry => (long)entry.Checksum)))
            {
                var known = Checksums(first, last).DistinctBy(each => each.Id).ToDictionary();
                changed.AddRange(run.Where(entry => !known.Remove(entry.Id, out var then) || then != entry.Checksum));
                gone.AddRange(known.Keys);
            }

            first = last + 1;
        }

        return (changed, gone);
    }

    private (long Count, long Sum) Sum(long first, long last) => state.Query(
        Select($"count(*), coalesce(sum({prefix}_checksum), 0)"),
        row => (row.GetInt64(0), row.GetInt64(1)),
        folder.Serial, first, last).FirstOrDefault();

    private List<(long Id, long Checksum)> Checksums(long first, long last) => state.Query(
        Select($"{prefix}_id, {prefix}_checksum"), row =>
            (row.GetInt64(0), row.GetInt64(1)), folder.Serial, first, last);

    private string Select(string columns) =>
        $"SELECT {columns} FROM pairs WHERE {PairTable.HereIn(side)} AND {prefix}_id BETWEEN ?2 AND ?3";
}
