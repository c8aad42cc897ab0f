using System.Xml.Linq;

namespace FemCore;

/// <summary>
/// A <c>.pvd</c> file, which lists a <c>.vtu</c> file for each time by its relative path. If it exists, it is continued:
/// the first frame that is added replaces those of that time and later, as a resumed run needs.
/// </summary>
public sealed class VtkSeries
{
    private readonly string path;
    private readonly List<(double Time, string File)> frames = [];

    /// <summary>Opens or starts a series.</summary>
    /// <param name="path">The <c>.pvd</c> file. The frames lie beside it.</param>
    /// <exception cref="InvalidDataException">The file exists, and is not a series.</exception>
    public VtkSeries(string path)
    {
        this.path = Path.GetFullPath(path);
        try
        {
            if (File.Exists(path))
                frames.AddRange(XDocument.Load(this.path).Elements("VTKFile").Elements("Collection").Single().Elements("DataSet")
                    .Select(frame => ((double)frame.Attribute("timestep")!, (string)frame.Attribute("file")!)));
        }
        catch (Exception exception) when (exception is System.Xml.XmlException or InvalidOperationException or FormatException or ArgumentNullException)
        {
            throw new InvalidDataException($"'{path}' exists, but is not a VTK series: {exception.Message}", exception);
        }
    }

    /// <summary>Adds a frame, and lists it once it has been written.</summary>
    /// <param name="time">Its time.</param>
    /// <param name="write">Writes a <c>.vtu</c> file at the path that it is given.</param>
    public void Add(double time, Action<string> write)
    {
        if (!double.IsFinite(time))
            throw new ArgumentOutOfRangeException(nameof(time), "The time of a frame must be finite.");
        frames.RemoveAll(frame => frame.Time >= time);
        var file = Invariant($"{Path.GetFileNameWithoutExtension(path)}_{frames.Count:D5}.vtu");
        write(Path.Combine(Path.GetDirectoryName(path)!, file));
        frames.Add((time, file));
        VtuWriter.WriteFile(path, "Collection", xml =>
        {
            foreach (var frame in frames)
            {
                VtuWriter.Start(xml, "DataSet", ("timestep", frame.Time), ("file", frame.File));
                xml.WriteEndElement();
            }
        });
    }
}
