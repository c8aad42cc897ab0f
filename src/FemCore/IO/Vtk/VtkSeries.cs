using System.Xml.Linq;

namespace FemCore;

/// <summary>
/// A <c>.pvd</c> file, which lists a <c>.vtu</c> file for each time by its relative path. If it exists, it is
/// continued: the first frame that is added replaces those of that time and later, as a resumed run needs. It is safe
/// to share between threads.
/// </summary>
public sealed class VtkSeries
{
    private readonly Lock gate = new();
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
                frames.AddRange(
                    XDocument
                        .Load(this.path)
                        .Elements("VTKFile")
                        .Elements("Collection")
                        .Single()
                        .Elements("DataSet")
                        .Select(frame => ((double)frame.Attribute("timestep")!, (string)frame.Attribute("file")!))
                );
        }
        catch (Exception exception)
            when (exception
                    is System.Xml.XmlException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentNullException
            )
        {
            throw new InvalidDataException($"'{path}' exists, but is not a VTK series: {exception.Message}", exception);
        }
    }

    /// <summary>Adds a frame, and lists it once it has been written.</summary>
    /// <param name="time">Its time.</param>
    /// <param name="write">Writes a <c>.vtu</c> file at the path that it is given.</param>
    public void Add(double time, Action<string> write)
    {
        Require.Finite(time, nameof(time));
        lock (gate)
        {
            // The list must not name a file for an old time once that file has been overwritten.
            DropFrames(frameTime => frameTime >= time);
            var file = Invariant($"{Path.GetFileNameWithoutExtension(path)}_{frames.Count:D5}.vtu");
            write(Path.Combine(Path.GetDirectoryName(path)!, file));
            frames.Add((time, file));
            WriteList();
        }
    }

    /// <summary>
    /// Forgets the frames after a time. Call it with the time of a checkpoint when you resume from one, since the next
    /// frame may come later than some that the abandoned run has left.
    /// </summary>
    public void DropAfter(double time)
    {
        lock (gate)
            DropFrames(frameTime => frameTime > time);
    }

    private void DropFrames(Predicate<double> isDropped)
    {
        if (frames.RemoveAll(frame => isDropped(frame.Time)) > 0)
            WriteList();
    }

    private void WriteList() => VtuWriter.WriteFile(path, "Collection", xml =>
        {
            foreach (var frame in frames)
            {
                VtuWriter.Start(xml, "DataSet", ("timestep", frame.Time), ("file", frame.File));
                xml.WriteEndElement();
            }
        });
}
