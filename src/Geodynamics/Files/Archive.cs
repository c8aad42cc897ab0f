using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using PureHDF;

namespace Geodynamics;

/// <summary>Named arrays of doubles, integers or strings in an HDF5 file, with a format version and a checksum of them all.</summary>
internal sealed class Archive
{
    private const string Format = "StreamFunctionFem checkpoint";
    private const int Version = 1;

    private readonly SortedDictionary<string, (Array Values, int Columns)> arrays = new(StringComparer.Ordinal);

    public static Archive Read(string path)
    {
        using var stream = File.OpenRead(path);
        var signature = new byte[6];
        stream.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        if (!signature.AsSpan().SequenceEqual((ReadOnlySpan<byte>)[0x89, .. "HDF\r\n"u8]))
            throw Refusal(path, "it is not an HDF5 file");
        stream.Position = 0;
        try
        {
            using var file = H5File.Open(stream);
            if (!file.AttributeExists("format") || file.Attribute("format").Read<string>() != Format)
                throw Refusal(path, "it is an HDF5 file, but not a checkpoint of this library");
            var attribute = file.Attribute("format_version");
            if ((attribute.Type.Size == sizeof(long) ? attribute.Read<long>() : attribute.Read<int>()) is var version and not Version)
                throw Refusal(path, Invariant($"it has format version {version}, and this release reads up to version {Version}. A newer release is needed"));
            var archive = new Archive();
            archive.Load(file, "", stream.Length);
            return archive.Checksum() == file.Attribute("sha256").Read<string>()
                ? archive
                : throw Refusal(path, "it is damaged: its contents do not match their checksum");
        }
        catch (Exception exception) when (exception is not InvalidDataException)
        {
            throw Refusal(path, $"it is damaged or cut short ({exception.Message})", exception);
        }
    }

    public static InvalidDataException Refusal(string path, string reason, Exception? cause = null) =>
        new($"The checkpoint '{path}' cannot be used: {reason}.", cause);

    /// <summary>Stores an array, as a table if it has several columns. An empty one is left out.</summary>
    public void Set<T>(string name, IEnumerable<T> values, int columns = 1)
    {
        if (values.ToArray() is { Length: > 0 } array)
            arrays[name] = (array, columns);
    }

    public T[] Get<T>(string name) => arrays.TryGetValue(name, out var entry) ? (T[])entry.Values : [];

    public void Write(string path)
    {
        var file = new H5File { Attributes = { ["format"] = Format, ["format_version"] = Version, ["sha256"] = Checksum() } };
        foreach (var (name, (values, columns)) in arrays)
        {
            var parts = name.Split('/');
            var group = parts[..^1].Aggregate((H5Group)file, (parent, part) => (H5Group)(parent.TryGetValue(part, out var child) ? child : parent[part] = new H5Group()));
            group[parts[^1]] = new H5Dataset(values, fileDims: columns == 1 ? [(ulong)values.Length] : [(ulong)(values.Length / columns), (ulong)columns]);
        }

        AtomicFile.Write(path, stream => file.Write(stream));
    }

    private void Load(IH5Group group, string prefix, long fileLength)
    {
        foreach (var child in group.Children())
        {
            if (child is IH5Group inner && prefix.Count('/') < 4)
                Load(inner, $"{prefix}{child.Name}/", fileLength);
            if (child is not IH5Dataset dataset)
                continue;
            if (dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * length) > fileLength)
                throw new FormatException($"{prefix}{child.Name} claims more entries than the file has bytes");
            Array values = dataset.Type.Class switch
            {
                H5DataTypeClass.FloatingPoint => dataset.Read<double[]>(),
                H5DataTypeClass.FixedPoint => dataset.Read<int[]>(),
                _ => dataset.Read<string[]>(),
            };
            arrays[prefix + child.Name] = (values, 1);
        }
    }

    private string Checksum()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, (values, _)) in arrays)
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name + '\0'));
            hash.AppendData(values switch
            {
                double[] doubles => MemoryMarshal.AsBytes(doubles.AsSpan()),
                int[] integers => MemoryMarshal.AsBytes(integers.AsSpan()),
                _ => Encoding.UTF8.GetBytes(string.Concat(((string[])values).Select(text => text + '\0'))),
            });
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
