namespace FemCore;

/// <summary>
/// Throws if a second thread enters an object that one is in. Waiting would hide the fault: the second thread would go
/// on with factors that the first has replaced.
/// </summary>
internal readonly ref struct SoleUse
{
    private readonly Lock gate;

    public SoleUse(Lock gate, string owner)
    {
        if (!gate.TryEnter())
            throw new InvalidOperationException($"This {owner} is in use on another thread. Give each thread its own.");
        this.gate = gate;
    }

    public void Dispose() => gate.Exit();
}
