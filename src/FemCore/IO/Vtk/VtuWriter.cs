using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;

namespace FemCore;

/// <summary>
/// The XML of an unstructured grid in which every cell has points of its own, with inline base64 arrays.
/// </summary>
internal static class VtuWriter
{
    public static void WriteFile(string path, string type, Action<XmlWriter> content) =>
        AtomicFile.Write(path, stream =>
        {
            using var xml = XmlWriter.Create(
                stream,
                new XmlWriterSettings() { Indent = true, Encoding = new UTF8Encoding(false) }
            );
            Start(
                xml,
                "VTKFile",
                ("type", type),
                ("version", "1.0"),
                ("byte_order", BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian"),
                ("header_type", "UInt64")
            );
            Start(xml, type);
            content(xml);
            xml.WriteEndDocument();
        });

    public static void WriteGrid(
        string path,
        double[] coordinates,
        byte cellType,
        int pointsPerCell,
        IReadOnlyList<(string Name, int Components, double[] Values)> arrays
    )
    {
        if (Path.GetExtension(path).Equals(".vtk", StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException(
                $"ParaView would take '{path}' for VTK's legacy format. End the name in .vtu.",
                nameof(path)
            );
        if (arrays.CountBy(array => array.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"Two fields are named '{repeated}'.", nameof(arrays));
        var points = coordinates.Length / 3;
        var cells = coordinates.Length / 3 / pointsPerCell;
        WriteFile(path, "UnstructuredGrid", xml =>
        {
            Start(xml, "Piece", ("NumberOfPoints", points), ("NumberOfCells", cells));
            Start(xml, "Points");
            WriteArray(xml, "Float64", "Points", 3, coordinates);
            xml.WriteEndElement();
            Start(xml, "Cells");
            WriteArray(xml, "Int32", "connectivity", 1, Enumerable.Range(0, points).ToArray());
            WriteArray(
                xml,
                "Int32",
                "offsets",
                1,
                Enumerable.Range(1, cells).Select(cell => cell * pointsPerCell).ToArray()
            );
            WriteArray(xml, "UInt8", "types", 1, Enumerable.Repeat(cellType, cells).ToArray());
            xml.WriteEndElement();
            Start(xml, "PointData");
            foreach (var (name, components, values) in arrays)
                WriteArray(xml, "Float64", name, components, values);
        });
    }

    public static void Start(XmlWriter xml, string element, params ReadOnlySpan<(string Name, object Value)> attributes)
    {
        xml.WriteStartElement(element);
        foreach (var (name, value) in attributes)
            xml.WriteAttributeString(name, Convert.ToString(value, CultureInfo.InvariantCulture));
    }

    private static void WriteArray<T>(XmlWriter xml, string type, string name, int components, T[] values)
        where T : unmanaged
    {
        const int Chunk = 1 << 16;
        Start(
            xml,
            "DataArray",
            ("type", type),
            ("Name", name),
            ("NumberOfComponents", components),
            ("format", "binary")
        );
        xml.WriteBase64(BitConverter.GetBytes((long)values.Length * Marshal.SizeOf<T>()), 0, sizeof(long));
        for (var start = 0; start < values.Length; start += Chunk)
        {
            var bytes = MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Chunk, values.Length - start))).ToArray();
            xml.WriteBase64(bytes, 0, bytes.Length);
        }

        xml.WriteFullEndElement();
    }
}
