namespace Geodynamics;

/// <summary>How the time step that led to a state was chosen, and what it cost. Immutable.</summary>
public sealed record StepReport
{
    internal StepReport() { }

    /// <summary>The length of the step, in the model's unit of time.</summary>
    public double Length { get; internal init; }

    /// <summary>What kept the step from being longer.</summary>
    public StepLimit Limit { get; internal init; }

    /// <summary>The order of the step's backward difference, from 1 to 3.</summary>
    public int Order { get; internal init; }

    /// <summary>
    /// The estimate of the relative error that the step has added, to compare with <see cref="TimeStepping.Accuracy"/>.
    /// A fixed step has one too.
    /// </summary>
    public double Error { get; internal init; }

    /// <summary>The part of the model with that error, such as "the temperature", "the flow" or "the surface".</summary>
    public string ErrorSource { get; internal init; } = "";

    /// <summary>How often the step was given up and taken again.</summary>
    public int Rejections { get; internal init; }

    /// <summary>The corrections of the flow and of the temperature, those of rejected tries included.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The factorisations of their matrices, those of rejected tries included.</summary>
    public int Factorisations { get; internal init; }
}
