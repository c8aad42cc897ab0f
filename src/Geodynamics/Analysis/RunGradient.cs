namespace Geodynamics;

/// <summary>A run's misfit, and its derivatives. Immutable.</summary>
public sealed class RunGradient
{
    private readonly Dictionary<FieldName, FieldGradient> byInitial;

    internal RunGradient(
        Field initialTemperature,
        double value,
        Dictionary<FieldName, FieldGradient> byInitial,
        double[] byParameter
    )
    {
        InitialTemperature = initialTemperature;
        Value = value;
        this.byInitial = byInitial;
        ByParameter = byParameter.AsReadOnly();
    }

    /// <summary>The temperature from which the run started, in the model's space and with its fixed values.</summary>
    public Field InitialTemperature { get; }

    /// <summary>The misfit.</summary>
    public double Value { get; }

    /// <summary>Its derivative by that temperature, which is 0 where the temperature is fixed.</summary>
    public FieldGradient ByInitialTemperature => byInitial[FieldName.Temperature];

    /// <summary>
    /// Its derivatives by the parameters that were asked for, in their order, while that temperature is held. They
    /// include what a parameter does to the start of a field or a scalar.
    /// </summary>
    public IReadOnlyList<double> ByParameter { get; }

    /// <summary>Its derivative by the start of one of the model's fields, which is 0 where that field is fixed.</summary>
    public FieldGradient ByInitial(TransportedField field) =>
        byInitial.GetValueOrDefault(field.Key) ?? throw Snapshot.NoField(field.Name);
}
