using System.Text;

namespace FemCore;

/// <summary>The sections of the MSH formats 2.2, 4.0 and 4.1.</summary>
internal sealed class MshParser(MshScanner scanner)
{
    private readonly MshContents contents = new();
    private readonly Dictionary<(int Dimension, int Tag), int[]> groupsOfEntity = [];
    private readonly int[] elementNodes = new int[MshElementType.MostNodes];
    private double version;

    public static MshContents Parse(MshScanner scanner)
    {
        var parser = new MshParser(scanner);
        while (!scanner.IsAtEnd)
        {
            // Gmsh ignores whatever stands between sections.
            if (scanner.ReadLine() is not [(byte)'$', _, ..] line)
                continue;
            scanner.Section = Encoding.UTF8.GetString(line);
            parser.ReadSection();
            scanner.EndSection();
        }

        return parser.version > 0
            ? parser.contents
            : throw scanner.ErrorInWholeFile(
                "there is no $MeshFormat, so this is not a Gmsh mesh of version 2.2, 4.0 or 4.1"
            );
    }

    private void ReadSection()
    {
        Action read = scanner.Section switch
        {
            "$MeshFormat" => ReadFormat,
            "$Nodes" or "$Elements" or "$NOD" when version == 0 => throw scanner.Error(
                "no $MeshFormat comes first, so this is not a Gmsh mesh of version 2.2, 4.0 or 4.1"
            ),
            "$PhysicalNames" => ReadNames,
            "$Entities" when version >= 4 => () => ReadEntities(arePartitioned: false),
            "$PartitionedEntities" when version >= 4 => () => ReadEntities(arePartitioned: true),
            "$Nodes" or "$ParametricNodes" => version >= 4 ? ReadNodeBlocks : ReadNodeList,
            "$Elements" => version >= 4 ? ReadElementBlocks : ReadElementList,
            _ => scanner.SkipSection,
        };
        read();
    }

    private void ReadFormat()
    {
        version = scanner.ReadDouble();
        var isBinary = scanner.ReadInt() != 0;
        var width = scanner.ReadSize();
        if (version is not ((>= 2 and <= 2.2) or 4 or 4.1))
            throw scanner.Error(Invariant($"the format has version {version}, but only 2.2, 4.0 and 4.1 are read"));
        if (isBinary)
            scanner.BeginBinary(width);
    }

    private void ReadNames()
    {
        for (var left = scanner.Count(scanner.ReadSize(), "names"); left > 0; left--)
        {
            var key = (scanner.ReadInt(), scanner.ReadInt());
            if (scanner.ReadLine() is not [(byte)'"', .. var name, (byte)'"'])
                throw scanner.Error("expected a name in double quotes");
            if (!System.Text.Unicode.Utf8.IsValid(name))
                throw scanner.Error(
                    $"the name '{Encoding.UTF8.GetString(name)}' is not UTF-8; save the file, "
                        + "or the script that it came from, in that encoding"
                );
            if (!name.IsEmpty)
                contents.Names[key] = Encoding.UTF8.GetString(name);
        }
    }

    private void ReadEntities(bool arePartitioned)
    {
        scanner.BeginData();
        if (arePartitioned)
        {
            scanner.ReadSize();
            for (var ghosts = scanner.Count(scanner.ReadSize(), "ghost entities"); ghosts > 0; ghosts--)
                _ = (scanner.ReadInt(), scanner.ReadInt());
        }

        int[] counts = [.. Enumerable.Range(0, 4).Select(_ => scanner.Count(scanner.ReadSize(), "entities"))];
        for (var dimension = 0; dimension < 4; dimension++)
        {
            for (var left = counts[dimension]; left > 0; left--)
            {
                var tag = scanner.ReadInt();
                var parentDimension = arePartitioned ? scanner.ReadInt() : dimension;
                if (arePartitioned)
                    _ = (scanner.ReadInt(), ReadTags());
                SkipDoubles(dimension == 0 && version > 4 ? 3 : 6);

                // A cut between partitions inherits the tags of its surface, which name no curves.
                var groups = ReadTags();
                groupsOfEntity[(dimension, tag)] = parentDimension == dimension ? Groups(groups) : [];
                if (dimension > 0)
                    ReadTags();
            }
        }
    }

    /// <summary>A minus sign only reverses a curve, and 0 stands for no group.</summary>
    private static int[] Groups(params IEnumerable<int> tags) =>
        [.. tags.Where(tag => tag is not (0 or int.MinValue)).Select(Math.Abs).Distinct()];

    private int[] ReadTags() =>
        [.. Enumerable.Range(0, scanner.Count(scanner.ReadSize(), "tags")).Select(_ => scanner.ReadInt())];

    private void SkipDoubles(int count)
    {
        for (; count > 0; count--)
            scanner.ReadDouble();
    }

    private long ReadTag() => version > 4 || !scanner.ReadsBinary ? scanner.ReadSize() : scanner.ReadInt();

    private void ReadNodeList()
    {
        var count = scanner.Count(scanner.ReadSize(), "nodes");
        for (scanner.BeginData(); count > 0; count--)
        {
            ReadNode(ReadTag());
            if (
                scanner.Section == "$ParametricNodes"
                && (scanner.ReadInt(), scanner.ReadInt()) is (var dimension and (1 or 2), _)
            )
                SkipDoubles(dimension);
        }
    }

    private void ReadNodeBlocks()
    {
        foreach (var (entity, isParametric, count) in Blocks("nodes"))
        {
            var tags = version > 4 ? new long[count] : null;
            foreach (ref var tag in tags.AsSpan())
                tag = ReadTag();
            contents.Nodes.EnsureCapacity(contents.Nodes.Count + scanner.AtMostLeft(3L * count) / 3);
            for (var index = 0; index < count; index++)
            {
                ReadNode(tags?[index] ?? ReadTag());
                SkipDoubles(isParametric != 0 ? Math.Clamp(entity.Dimension, 0, 3) : 0);
            }
        }
    }

    private void ReadNode(long tag)
    {
        var node = (X: scanner.ReadDouble(), Y: scanner.ReadDouble(), Z: scanner.ReadDouble());
        if (!(Math.Abs(node.X) + Math.Abs(node.Y) + Math.Abs(node.Z) < 1e60))
            throw scanner.Error(Invariant($"the coordinates of node {tag} are not finite, or absurdly large"));
        var earlier = contents.NodeTags[tag];
        if (earlier < 0)
        {
            contents.NodeTags.Add(tag);
            contents.Nodes.Add(node);
        }
        else if (contents.Nodes[earlier] != node)
        {
            throw scanner.Error(Invariant($"node {tag} is defined twice, in different places"));
        }
    }

    private void ReadElementList()
    {
        var left = scanner.Count(scanner.ReadSize(), "elements");
        var groupsOfTag = new Dictionary<int, int[]>();
        for (scanner.BeginData(); left > 0; )
        {
            // A binary file has one header for a run of elements.
            var (code, run, tagCount) = scanner.ReadsBinary
                ? (scanner.ReadInt(), scanner.ReadInt(), scanner.ReadInt())
                : (0, 1, 0);
            for (
                left -=
                    run > 0 && run <= left ? run : throw scanner.Error("a run of elements has an impossible length");
                run > 0;
                run--
            )
            {
                var tag = ReadTag();
                var physical = 0;
                if (!scanner.ReadsBinary)
                {
                    code = scanner.ReadInt();
                    tagCount = scanner.ReadInt();
                }
                for (int index = 0, count = scanner.Count(tagCount, "tags"); index < count; index++)
                    physical = scanner.ReadInt() is var value && index == 0 ? value : physical;
                ReadElement(
                    MshElementType.Of(code, scanner),
                    tag,
                    groupsOfTag.GetValueOrDefault(physical) ?? (groupsOfTag[physical] = Groups(physical))
                );
            }
        }
    }

    private void ReadElementBlocks()
    {
        foreach (var (entity, code, count) in Blocks("elements"))
        {
            var type = MshElementType.Of(code, scanner);
            var groups = groupsOfEntity.GetValueOrDefault(entity, []);
            ListOf(type)?.Expect(count, scanner.AtMostLeft((long)count * type.Nodes));
            for (var index = 0; index < count; index++)
                ReadElement(type, ReadTag(), groups);
        }
    }

    private void ReadElement(MshElementType type, long tag, int[] groups)
    {
        var position = scanner.Position;
        for (var index = 0; index < type.Nodes; index++)
        {
            var node = ReadTag();
            if ((elementNodes[index] = contents.NodeTags[node]) < 0)
                throw scanner.Error(Invariant($"element {tag} uses node {node}, which is not defined"));
        }

        ListOf(type)?.Add(type, tag, groups, elementNodes.AsSpan(0, type.Nodes), position);
    }

    private MshElements? ListOf(MshElementType type) =>
        type.Dimension switch
        {
            0 => null,
            1 => contents.Lines,
            _ => contents.Faces,
        };

    /// <summary>The headers of a version 4 section's blocks; the caller reads each block's entries.</summary>
    private IEnumerable<((int Dimension, int Tag) Entity, int Kind, int Count)> Blocks(string what)
    {
        scanner.BeginData();
        var blocks = scanner.Count(scanner.ReadSize(), "blocks");
        scanner.Count(scanner.ReadSize(), what);
        if (version > 4)
            _ = (scanner.ReadSize(), scanner.ReadSize());
        for (; blocks > 0; blocks--)
        {
            var first = scanner.ReadInt();
            var second = scanner.ReadInt();
            yield return (
                version > 4 ? (first, second) : (second, first),
                scanner.ReadInt(),
                scanner.Count(scanner.ReadSize(), what)
            );
        }
    }
}
