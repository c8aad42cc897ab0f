namespace Geodynamics;

// A state as a file for ParaView.
public sealed partial class ConvectionState
{
    /// <summary>
    /// Writes the temperature, velocity, stream function, viscosity, fields and compositions as a <c>.vtu</c> file, in the
    /// model's output units. Outside a flow region, the stream function and the viscosity are 0. Of several processes,
    /// only the first writes.
    /// </summary>
    public void WriteVtk(string path)
    {
        if (!IsWriter)
            return;
        var present = History.Present;
        var units = Model.OutputUnits;
        Vtk.WriteInUnits(
            path,
            Mesh,
            units.Length,
            [
                .. present
                    .Names.Where(name => name != FieldName.Flow && name != FieldName.Scalars)
                    .Select(name => OutputField.Of(name.Text, present[name])),
                OutputField.Of("velocity", Velocity).In(units.Velocity),
                .. Domain.Kinematic is null ? FieldsOfFlow() : [],
                .. present.Compositions.Own.Select(composition => OutputField.Of(composition.Name, this[composition])),
            ]
        );
    }

    /// <summary>
    /// Writes the tracers and their values as a <c>.vtu</c> file, in the same units as <see cref="WriteVtk"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model has no tracers.</exception>
    public void WriteTracersVtk(string path)
    {
        var tracers = OwnTracers;
        if (IsWriter)
            tracers.WriteVtk(path, Model.OutputUnits.Length?.Size ?? 1);
    }

    private OutputField[] FieldsOfFlow() =>
        [
            OutputField.Of("stream_function", Domain.OnWhole(Flow.StreamFunction)),
            OutputField.Of("viscosity", Domain.Partial is null ? Flow.Viscosity : ViscosityOnWhole().Value),
        ];

    private Field ViscosityOnWhole() =>
        Domain.OnWhole(Field.Interpolate(FunctionSpace.Discontinuous(Flow.Mesh, 1), Flow.Viscosity));
}
