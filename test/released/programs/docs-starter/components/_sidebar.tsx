export interface SidebarPage {
  url: string
  title: string
}

const folderOf = ({ url }: SidebarPage): string => url.replace(/[^/]*\/$/, '').slice(1, -1)

/** The pages, in a group for each folder. On a phone it is a popover, which needs no script. */
export function Sidebar({ pages, path }: { pages: SidebarPage[]; path: string }) {
  return (
    <nav id="site-pages" class="pages" aria-label="Pages" popover="auto">
      {[...new Set(pages.map(folderOf))].sort().map((folder) => (
        <section key={folder}>
          {folder && <p>{folder.replace(/.*\//, '').replace(/[-_]/g, ' ')}</p>}
          <ul>
            {pages
              .filter((page) => folderOf(page) === folder)
              .map(({ url, title }) => (
                <li key={url}>
                  <a href={url} aria-current={url === path ? 'page' : undefined}>
                    {title}
                  </a>
                </li>
              ))}
          </ul>
        </section>
      ))}
    </nav>
  )
}
