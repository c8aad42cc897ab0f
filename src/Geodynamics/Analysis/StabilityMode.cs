namespace Geodynamics;

/// <summary>
/// A small disturbance of a steady state that keeps its form. Its temperature is exp(σ t) (T cos ωt + T′ sin ωt), and so
/// is each of its fields and scalars. The first of these that takes part in it is at most 1 at first. Immutable.
/// </summary>
public sealed class StabilityMode
{
    private readonly Snapshot first;
    private readonly Snapshot later;

    internal StabilityMode(Eigenmode mode, Snapshot state)
    {
        GrowthRate = mode.Exponent.Real;
        AngularFrequency = Math.Abs(mode.Exponent.Imaginary);
        first = InSpacesOfState(mode.Real, factor: 1);
        later = InSpacesOfState(mode.Imaginary, -Math.Sign(mode.Exponent.Imaginary));

        Snapshot InSpacesOfState(Dictionary<FieldName, Field> parts, double factor) =>
            state.Map(name =>
                factor * (parts.GetValueOrDefault(name)?.In(state[name].Space) ?? Field.Zero(state[name].Space))
            );
    }

    /// <summary>σ, which is positive if the disturbance grows.</summary>
    public double GrowthRate { get; }

    /// <summary>ω, which is 2π over the period, or 0 if it does not oscillate.</summary>
    public double AngularFrequency { get; }

    /// <summary>T, in the space of the state's temperature.</summary>
    public Field Temperature => first.Temperature;

    /// <summary>T′, which is zero if it does not oscillate.</summary>
    public Field QuarterPeriodLater => later.Temperature;

    /// <summary>The same two parts of one of the model's fields.</summary>
    public (Field First, Field QuarterPeriodLater) this[TransportedField field] => (first[field.Key], later[field.Key]);

    /// <summary>The same two parts of one of the model's scalars.</summary>
    public (double First, double QuarterPeriodLater) this[ScalarUnknown scalar] =>
        (first.ScalarNamed(scalar.Name), later.ScalarNamed(scalar.Name));
}
