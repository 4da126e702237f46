import script from './_browser/sidebar.js?url&no-inline'

/** A page, or a group of entries. */
export interface Entry {
  title: string
  url?: string
  items?: Entry[]
}

interface Props {
  entries: Entry[]
  root: string
  current: string
}

const holds = ({ url, items }: Entry, current: string): boolean =>
  url === current || Boolean(items?.some((item) => holds(item, current)))

const List = ({ entries, root, current }: Props) => (
  <ul>
    {entries.map((entry) => (
      <li key={entry.url ?? entry.title}>
        {entry.items ? (
          <details open={holds(entry, current)}>
            <summary>{entry.title}</summary>
            <List entries={entry.items} root={root} current={current} />
          </details>
        ) : (
          <a href={root + entry.url} aria-current={entry.url === current ? 'page' : undefined}>
            {entry.title}
          </a>
        )}
      </li>
    ))}
  </ul>
)

/** On a phone it is a popover, which opens with no script. */
export const Sidebar = (props: Props) => (
  <nav id="_pages" class="pages" aria-label="Pages" popover="auto">
    <List {...props} />
    <script src={script} defer />
  </nav>
)
