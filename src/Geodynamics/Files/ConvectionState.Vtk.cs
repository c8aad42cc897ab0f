namespace Geodynamics;

// A state as a file for ParaView.
public sealed partial class ConvectionState
{
    /// <summary>
    /// Writes the temperature, velocity, stream function, viscosity and compositions as a <c>.vtu</c> file. Of several
    /// processes, only the first writes.
    /// </summary>
    public void WriteVtk(string path)
    {
        if (!IsWriter)
            return;
        var present = History.Present;
        Vtk.Write(
            path,
            Model.Mesh,
            [
                .. present
                    .Names.Where(name => name != FieldName.Flow)
                    .Select(name => OutputField.Of(name.Text, present[name])),
                OutputField.Of("velocity", Flow.Velocity),
                OutputField.Of("stream_function", Flow.StreamFunction),
                OutputField.Of("viscosity", Flow.Viscosity),
                .. present.Compositions.Compositions.Select(composition =>
                    OutputField.Of(composition.Name, this[composition])
                ),
            ]
        );
    }
}
