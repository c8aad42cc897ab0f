namespace Geodynamics;

/// <summary>A run's misfit, and its derivatives. Immutable.</summary>
public sealed class RunGradient
{
    internal RunGradient(
        Field initialTemperature,
        double value,
        FieldGradient byInitialTemperature,
        double[] byParameter
    )
    {
        InitialTemperature = initialTemperature;
        Value = value;
        ByInitialTemperature = byInitialTemperature;
        ByParameter = byParameter.AsReadOnly();
    }

    /// <summary>The temperature from which the run started, in the model's space and with its fixed values.</summary>
    public Field InitialTemperature { get; }

    /// <summary>The misfit.</summary>
    public double Value { get; }

    /// <summary>Its derivative by that temperature, which is 0 where the temperature is fixed.</summary>
    public FieldGradient ByInitialTemperature { get; }

    /// <summary>
    /// Its derivatives by the parameters that were asked for, in their order, while that temperature is held.
    /// </summary>
    public IReadOnlyList<double> ByParameter { get; }
}
