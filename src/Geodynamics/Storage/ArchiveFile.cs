using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace Geodynamics;

/// <summary>
/// An <see cref="Archive"/> as an HDF5 file, with a format version and a checksum of all its datasets.
/// </summary>
internal static class ArchiveFile
{
    private const string Format = "StreamFunctionFem checkpoint";
    private const int Version = 4;

    // No checkpoint has deeper groups, and a damaged file may have a group inside itself.
    private const int DeepestGroup = 4;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', (byte)'\r', (byte)'\n'];

    /// <summary>
    /// The new file replaces the old one only after it has been read back and has matched its checksum.
    /// </summary>
    public static void Write(string path, Archive archive)
    {
        var checksum = Checksum(archive.Datasets.Select(entry => (entry.Key, entry.Value.Values)));
        var file = new H5File
        {
            Attributes =
            {
                ["format"] = Format,
                ["format_version"] = Version,
                ["sha256"] = checksum,
            },
        };
        foreach (var (name, dataset) in archive.Datasets)
            Add(file, name, dataset);
        AtomicFile.Write(path, stream =>
        {
            // A compact dataset of just under 64 kB overflows the length of the header message that holds it.
            Unwrapped(() =>
            {
                file.Write(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
                return file;
            });
            stream.Flush();
            try
            {
                Check(path, stream, keep: (_, _) => { });
            }
            catch (InvalidDataException exception)
            {
                throw new IOException(
                    $"The checkpoint '{path}' did not read back as it was written, so any older one has been kept.",
                    exception
                );
            }
        });
    }

    public static Archive Read(string path)
    {
        // A run may replace its checkpoint while another program reads it.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        Capacity.RequireMemory(stream.Length, $"The checkpoint '{path}'");
        var archive = new Archive();
        Check(path, stream, keep: (name, values) => archive.Datasets[name] = new Dataset(values, Columns: 1));
        return archive;
    }

    private static InvalidDataException Refusal(string path, string reason, Exception? cause = null) =>
        new($"The checkpoint '{path}' cannot be used: {reason}.", cause);

    private static void Add(H5Group root, string name, Dataset dataset)
    {
        var parts = name.Split('/');
        var group = root;
        foreach (var part in parts[..^1])
        {
            if (!group.TryGetValue(part, out var child))
                group[part] = child = new H5Group();
            group = (H5Group)child;
        }

        var rows = (ulong)(dataset.Values.Length / dataset.Columns);
        group[parts[^1]] = new H5Dataset(
            dataset.Values,
            fileDims: dataset.Columns == 1 ? [rows] : [rows, (ulong)dataset.Columns]
        );
    }

    /// <summary>Reads one dataset after another, and compares them all with the checksum.</summary>
    private static void Check(string path, Stream stream, Action<string, Array> keep)
    {
        RequireSignature(path, stream);
        try
        {
            using var file = H5File.Open(stream, leaveOpen: true);
            RequireFormat(path, file);
            var datasets = List(file, prefix: "").OrderBy(entry => entry.Name, StringComparer.Ordinal);
            if (
                Checksum(datasets.Select(entry => (entry.Name, ReadAndKeep(entry.Name, entry.Dataset))))
                != file.Attribute("sha256").Read<string>()
            )
                throw Refusal(path, "it is damaged: its contents do not match their checksum");
        }
        catch (Exception exception)
            when (exception is not (InvalidDataException or InsufficientMemoryException or OperationCanceledException))
        {
            throw Refusal(path, $"it is damaged or cut short ({exception.Message})", exception);
        }

        Array ReadAndKeep(string name, IH5Dataset dataset)
        {
            if (dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * length) > stream.Length)
                throw new FormatException($"{name} claims more entries than the file has bytes");
            var values = dataset.Type.Class switch
            {
                H5DataTypeClass.FloatingPoint => Numbers(() => dataset.Read<double[]>()),
                H5DataTypeClass.FixedPoint => Numbers(() => dataset.Read<int[]>()),
                _ => dataset.Read<string[]>(),
            };
            keep(name, values);
            return values;
        }

        // Their size has been checked against the file's, so a lack of memory here is no sign of damage.
        Array Numbers(Func<Array> read) => Capacity.Attempt($"The checkpoint '{path}'", () => Unwrapped(read));
    }

    /// <summary>PureHDF calls itself by reflection, which would hide a full disk inside another exception.</summary>
    private static T Unwrapped<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (TargetInvocationException exception)
        {
            ExceptionDispatchInfo.Throw(exception.GetBaseException());
            throw;
        }
    }

    private static void RequireSignature(string path, Stream stream)
    {
        var start = new byte[Signature.Length];
        stream.Position = 0;
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        if (!Signature.SequenceEqual(start))
            throw Refusal(path, "it is not an HDF5 file");
    }

    private static void RequireFormat(string path, NativeFile file)
    {
        if (!file.AttributeExists("format") || file.Attribute("format").Read<string>() != Format)
            throw Refusal(path, "it is an HDF5 file, but not a checkpoint of this library");
        var attribute = file.Attribute("format_version");
        var version = attribute.Type.Size == sizeof(long) ? attribute.Read<long>() : attribute.Read<int>();
        if (version is < 1 or > Version)
            throw Refusal(
                path,
                Invariant($"it has format version {version}, and this release reads up to version {Version}. ")
                    + "A newer release is needed"
            );
    }

    private static IEnumerable<(string Name, IH5Dataset Dataset)> List(IH5Group group, string prefix) =>
        group
            .Children()
            .SelectMany(child =>
                child switch
                {
                    IH5Dataset dataset => [(prefix + child.Name, dataset)],
                    IH5Group inner when prefix.Count('/') < DeepestGroup => List(inner, $"{prefix}{child.Name}/"),
                    _ => [],
                }
            );

    private static string Checksum(IEnumerable<(string Name, Array Values)> datasets)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, values) in datasets)
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name + '\0'));
            if (values is string[] texts)
                Array.ForEach(texts, text => hash.AppendData(Encoding.UTF8.GetBytes(text + '\0')));
            else
                hash.AppendData(
                    values is double[] doubles
                        ? MemoryMarshal.AsBytes(doubles.AsSpan())
                        : MemoryMarshal.AsBytes(((int[])values).AsSpan())
                );
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
