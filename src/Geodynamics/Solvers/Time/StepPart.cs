namespace Geodynamics;

/// <summary>
/// A feature's share of a run, such as that of the tracers. The drivers know only a list of these, which they call in
/// its order. What a part keeps from step to step is a <see cref="PartState"/>.
/// </summary>
internal abstract class StepPart
{
    /// <summary>The highest order of a step that it can follow.</summary>
    public virtual int HighestOrder => StepFormula.HighestOrder;

    /// <summary>Whether it leaves an error in every step, to itself and to other parts, that no shorter step mends.</summary>
    public virtual bool HasErrorFloor => false;

    /// <summary>Whether it has just read the state at the step's end alone, and so missed what happened within the step.</summary>
    public virtual bool SamplesState => false;

    /// <summary>The states of some parts in turn. Each gets the mesh where the earlier ones have moved it.</summary>
    public static PartStates StatesOf(IEnumerable<StepPart> parts, Mesh mesh, Func<StepPart, Mesh, PartState?> state) =>
        parts.Aggregate(new PartStates(), (states, part) => states.With(state(part, states.Motion?.Mesh ?? mesh)));

    /// <summary>Its state at the start of a run, which may take over from another model's.</summary>
    public virtual PartState? Begin(Mesh mesh, double time, History? earlier) => null;

    /// <summary>Its state in a checkpoint.</summary>
    public virtual PartState? Read(Archive archive, Mesh mesh) => null;

    /// <summary>Whether its stored state is the one that these equations would have left.</summary>
    public virtual bool Fits(CoupledEquations equations, History stored) => true;

    /// <summary>Completes the start of a run, once its flow is known.</summary>
    public virtual History AfterFirstFlow(CoupledEquations equations, History start) => start;

    /// <summary>The history from which a step of some length starts, once the part has settled what it left open.</summary>
    public virtual History BeforeStep(CoupledEquations equations, History history, double duration) => history;

    /// <summary>Advances what the equations will read. The step's state is a prediction.</summary>
    public virtual void BeforeSolves(Step step) { }

    /// <summary>Adds to what the flow will feel, once the other fields are solved.</summary>
    public virtual void BeforeFlow(Step step) { }

    /// <summary>A state in which its <see cref="Restraint"/>, if it renews that, expects the state's own flow.</summary>
    public virtual Snapshot Expecting(Step step, Snapshot state) => state;

    /// <summary>Takes what it needs from the solved state.</summary>
    public virtual void AfterFlow(Step step) { }

    /// <summary>Checks a state that the user is about to see.</summary>
    public virtual void Accept(CoupledEquations equations, History history, TimeStepping options) { }

    /// <summary>Its share of the error of the step that it has just finished, had that been taken by some formulas.</summary>
    public virtual StepError Error(Step step, StepFormula formula) => StepError.None;

    /// <summary>Samples of the user's functions that it calls, in a finished step but at any time and in its state.</summary>
    public virtual IEnumerable<Func<double, double[]>> Forcing(Step step, Func<double, Snapshot> state) => [];

    /// <summary>How a function of the user's that reads the part's own state has fared, from a start to a step's end.</summary>
    public virtual Passage? PassageOf(Step step, History start) => null;
}
